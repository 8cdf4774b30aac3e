"""The model of `stock/pymc` in native code, part for part. A fit uses it: it compiles only once.

Read the file of the same name there first. Here each function has its adjoint, `_back`, beside it.
These names mean the same throughout:

x       the sampler's unbounded coordinates
p       one fleet's copy of the parameters, indexed by the numbers that `spec/parts` declares
d, d_y  the derivatives of the log likelihood by `p`, and by any array y
packed  all the data, as one array. `data` is one fleet's section of it.
j       an interval of the model's calendar
cell    one cohort at one time. `window` gives the cells of a time.
node    a point of the grid of length / L∞: see `length_grid.py`. A value on the tape is `Traced`.
address where the tape lies on which the priors' derivatives are recorded: see `native/tape.py`

`fill_` functions take parameters from `x` and return their log prior. `derive_` functions compute
parameters from others. A loop over `range(count if needed else 0)` is skipped when not needed.
"""

from shrimpbayes.native.cache import compile_apart

# The density takes longer to compile than all else that a fit needs.
compile_apart(
    [f"{__name__}.density"],
    [
        f"{__name__}.components",
        f"{__name__}.future_sizes",
        "shrimpbayes.sampling.calls",
        "shrimpbayes.methods.elefan.score",
        "shrimpbayes.per_recruit.survival",
    ],
)
