"""Labelled data that several of the accessors' tests use."""

import numpy as np
import pandas as pd

START, HOUR = pd.Timestamp("2024-01-01"), pd.Timedelta("1h")


def at_hours(hours, **options):
    return pd.DatetimeIndex([START + pd.Timedelta(hours=each) for each in hours], **options)


def ramp(index):
    return pd.Series(np.arange(float(len(index))), index)
