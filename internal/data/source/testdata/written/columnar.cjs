// @ts-check
// Writes Parquet with DuckDB and Polars, and Arrow with Polars.
const { DuckDBInstance } = require("@duckdb/node-api");
const polars = require("nodejs-polars");

const households = `
  SELECT income::DECIMAL(18, 2) AS income, town, day::DATE AS day, code::UBIGINT AS code, urban
  FROM (VALUES (1234.56, 'Cañete', '2022-03-01', 1, true), (-0.25, '', '1959-12-31', 9007199254740993, false),
    (NULL, 'Lima', NULL, NULL, NULL), (1000000000.5, 'Lima', '2022-03-01', 18446744073709551615, true),
    (0, '007', '2024-02-29', 5, true)) AS t(income, town, day, code, urban)`;

// Enough distinct values for DuckDB to choose the delta and byte-stream encodings.
const series = `
  SELECT i * i - 500 AS square, (CASE WHEN i % 7 > 0 THEN i / 4 END)::DOUBLE AS quarter, 'row ' || i AS name,
    (i - 150.125)::DECIMAL(30, 3) AS wide, {'inner': i::INTEGER} AS nested, [i, i] AS list
  FROM range(300) AS t(i)`;

/** @returns {Promise<void>} */
async function write() {
  const database = await (await DuckDBInstance.create()).connect();
  for (const codec of ["snappy", "zstd", "gzip", "brotli", "lz4_raw"]) {
    await database.run(`COPY (${households}) TO 'duckdb_${codec}.parquet' (COMPRESSION ${codec})`);
  }
  await database.run(`COPY (${series}) TO 'series.parquet' (PARQUET_VERSION v2, COMPRESSION lz4_raw)`);
  await database.run(`COPY (SELECT 2022 + i // 2 AS year, ['Río Alto', NULL][1 + i % 2] AS zone, i + 0.5 AS income FROM range(4) AS t(i))
    TO 'hive' (FORMAT parquet, PARTITION_BY (year, zone), OVERWRITE)`);

  const table = polars.readParquet("duckdb_snappy.parquet");
  table.writeParquet("polars.parquet", { compression: "lz4" });
  table.writeIPC("polars_lz4.arrow", { compression: "lz4" });
  table.withColumns(polars.col("town").cast(polars.Categorical)).writeIPC("polars_zstd.arrow", { compression: "zstd" });
  table.writeIPCStream("polars.arrows");
}

write();
