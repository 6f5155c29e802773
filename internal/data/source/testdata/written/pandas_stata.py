"""Writes each Stata format that pandas can, in both byte orders. Before format 118 it writes Latin-1."""
import datetime

import numpy as np
import pandas as pd


def households(long_strings: bool) -> pd.DataFrame:
    table = pd.DataFrame({
        "income": [1234.56, -0.25, np.nan, 1000000000.5, 0],
        "zone": [1, 2, 2, 1, np.nan],
        "town": ["Cañete", "", "Lima", "Lima", "007"],
        "day": pd.to_datetime(["2022-03-01", "1959-12-31", None, "2022-03-01", "2024-02-29"]),
        "tiny": np.array([-127, 100, 0, 1, -1], np.int8),
        "small": np.array([-32767, 32740, 0, 1, -1], np.int16),
        "wide": np.array([-2147483647, 2147483620, 0, 1, -1], np.int32),
        "single": np.array([0.5, -1.25, np.nan, 16777216, 0], np.float32),
    })
    table["quarter"] = table["day"]
    if long_strings:
        story = "0123456789" * 300 + "é"
        table["story"] = [story, "", "short", story, ""]
    return table


for version in (114, 117, 118, 119):
    for order in ("little", "big"):
        # pandas cannot read back its own big-endian long strings.
        households(version >= 117 and order == "little").to_stata(
            f"pandas_{version}_{order}.dta", version=version, byteorder=order, write_index=False,
            time_stamp=datetime.datetime(2020, 1, 1), convert_dates={"day": "td", "quarter": "tq"},
            variable_labels={"income": "Ingreso del año"}, value_labels={"zone": {1: "Río", 2: "Urban"}},
        )
