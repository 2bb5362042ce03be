"""`smooth`: take the noise out of samples.

- `smooth` is the entry point, and `arguments` reads its positions and its noise.
- `slabs` cuts an array into ragged batches of sorted lines, and `chunks` does that lazily.
- `lines` fits such a batch in the kernel, and `clean` has what it leaves as it is.
"""
