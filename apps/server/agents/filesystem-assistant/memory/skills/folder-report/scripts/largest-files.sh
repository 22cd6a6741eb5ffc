#!/bin/sh
# Lists the ten largest files under a folder, with their sizes in kilobytes.
# Usage: sh largest-files.sh [FOLDER]
set -eu
cd -- "${1:-.}"
find . -type f -exec du -k {} + | sort -rn | head -n 10
