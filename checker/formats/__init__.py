"""The files that users bring and take away. A verdict on a file trusts its reader. In reading order:

text         Encodings, and atomic writing
programs     Programs in files
candidates   Candidates in files, of either kind
phases       From phases as written to exact trajectories, for both kinds
traj         The `.traj` reader, and `traj_writer`
hydat        The `.hydat` reader, on `json_tree`; and `hydat_writer`, on `mathematica`
"""
