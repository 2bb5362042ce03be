from .._base.types import Array

class Batch:
    def __init__(
        self,
        y: Array,
        x: Array | None,
        offsets: Array,
        periods: Array,
        sample_noise: Array | None,
        noise: Array,
        strays: Array,
        results: Array,
        breaks: Array,
        outliers: Array,
        *,
        jumps: bool,
        kinks: bool,
        robust: bool,
        has_strays: bool,
        keeps_spikes: bool,
        precision: float,
        n_rounds: int,
    ) -> None: ...

def find_gaps(x: Array, offsets: Array) -> Array: ...
def fit(batch: Batch, numbers: Array) -> None: ...
