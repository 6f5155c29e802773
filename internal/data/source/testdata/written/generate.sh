#!/usr/bin/env bash
# Writes the synthetic files in this folder with the programs that people use, each under its writer's name.
# Needs R with haven and foreign, Python with pandas, readstat, pspp, and Node with @duckdb/node-api and nodejs-polars on NODE_PATH.
set -euo pipefail
cd "$(dirname "$0")"
Rscript haven.R
"${PYTHON:-python3}" pandas_stata.py
pspp --syntax-encoding=UTF-8 pspp.sps
node columnar.cjs
rm -f readstat.*
readstat haven_plain.sav readstat.dta
readstat haven.sav readstat.zsav
readstat haven_5.xpt readstat.xpt
