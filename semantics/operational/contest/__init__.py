"""The contest at one time, searched in full: who could beat a proposal, and who is beaten by none.

The rest of the simulator is quick, and may miss or overrate a way to go on. This package decides what it can
stand by. It states the dynamic reading afresh, and takes nothing from the checker. In the order of reading:

    moment       What the past fixes at one time, for one cluster
    merit        What counts when two trajectories compete, and who beats whom (R1, R4, R8)
    entrant      A trajectory with unknown values and right limits, and what it must satisfy (R3, R5 to R7)
    futures      Whether an entrant has a future (R2)
    rivals       A rival that beats a known trajectory at one time
    courses      A rival anywhere within a piece
    overtaken    The modes in which every piece is beaten as soon as it begins
    ways_on      A way to go on that no rival beats, or a proof that there is none
"""
