"""Translates programs and candidates into the data of `theories/Trusted/`.

`proved` trusts this package: Coq cannot know whether the data say what the user's files do. Read `formulas`,
for terms, guards and formulas, and then `model`, for programs and candidates.
"""
