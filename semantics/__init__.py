"""What HydLa means. It imports nothing else of ours, and opens no file of a user's. In the order to read it:

`errors` and `memo`; `syntax`; `reals`; `model`; and then the checker, `declarative`, or the simulator,
`operational`.
"""
