"""The same model in native code, part for part, which a fit uses since it compiles only once."""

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
