"""Usage: tags.py PATTERN FILE. Prints the group `tag` of each line's first match."""

import sys

import regex

search = regex.compile(sys.argv[1]).search
with open(sys.argv[2]) as lines:
    sys.stdout.writelines(found["tag"] + "\n" for found in map(search, lines) if found)
