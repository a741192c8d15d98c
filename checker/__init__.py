"""The questions that users ask, from files to answers. Each part imports only those below it:

cli        One thin module for each command
views      Answers as text, JSON and HTML
analyses   One module or package for each question. The verdicts come from here
starters   The examples that `hydla example` copies
formats    Programs, `.traj` and `.hydat`. A verdict on a file trusts its reader
worker     Work in a child process, for timeouts
outputs    Checks on the names of output files
verdicts   The exit code of each verdict
"""
