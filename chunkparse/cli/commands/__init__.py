"""One thin file for each command.

A command imports what it needs when it runs, so that none pays for another's libraries.
"""
