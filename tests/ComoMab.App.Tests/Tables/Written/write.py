"""Writes one small table as other programs do. It needs pandas, pyarrow, Polars, DuckDB, openpyxl and LibreOffice."""
import datetime, subprocess
import duckdb, numpy, openpyxl, pandas, polars, pyarrow, pyarrow.parquet

table = pandas.DataFrame({
    "site": ["Zürich", "Zürich", "Zürichsee", "Zürichsee"],
    "band": [11, 11, 15, 15],
    "ok": [True, False, True, True],
    "share": [0.1, None, 0.25, 0.5],
    "took": pandas.to_timedelta([114.8, 3, 60, 0.25], unit="s"),
})
table.to_csv("pandas.csv")
table.to_json("pandas.jsonl", orient="records", lines=True, date_format="iso")
table.astype({"site": "category", "share": "float32"}).to_parquet("pandas.parquet")
polars.from_pandas(table).write_parquet("polars.parquet")
duckdb.sql("copy (select * from \"table\") to 'duckdb.parquet'")
duckdb.sql("""
    copy (select site, band::tinyint band, ok, share::decimal(9, 3) "share", took from "table")
    to 'duckdb-v2.parquet' (parquet_version v2)""")
nested = pyarrow.Table.from_pandas(table)
nested = nested.drop_columns("took").append_column("timing", nested.select(["took"]).to_struct_array())
pyarrow.parquet.write_table(nested.replace_schema_metadata(), "pyarrow-struct.parquet")

arrow = pyarrow.Table.from_pandas(table).append_column("half", pyarrow.array(numpy.ones(4, "float16")))
arrow = arrow.append_column("list", pyarrow.array([[1, 2]] * 4)).replace_schema_metadata()
pyarrow.parquet.write_table(
    arrow, "pyarrow-delta.parquet", use_dictionary=False, column_encoding={"site": "DELTA_BYTE_ARRAY"}, row_group_size=3)
pyarrow.parquet.write_table(arrow.select(range(5)), "pyarrow-run-lengths.parquet", data_page_version="2.0")
pyarrow.parquet.write_table(arrow.select(range(5)), "pyarrow-checksums.parquet", compression=None, write_page_checksum=True)

table.to_excel("refused-days.xlsx")
book = openpyxl.Workbook()
sheet = book.active
for row in [["Bench 4"], [], list(table.columns), *table.astype(object).where(table.notna(), None).values.tolist()]:
    sheet.append([cell.to_pytimedelta() if isinstance(cell, datetime.timedelta) else cell for cell in row])
sheet.merge_cells("A4:A5")
sheet["D6"], sheet["D7"].number_format, sheet["E4"].number_format = "=1/4", "0%", "mm:ss.0"
book.save("refused-formula.xlsx")
subprocess.run("soffice --headless --convert-to xlsx --outdir saved refused-formula.xlsx", shell=True, check=True)
subprocess.run("mv saved/refused-formula.xlsx libreoffice.xlsx && rmdir saved", shell=True, check=True)
