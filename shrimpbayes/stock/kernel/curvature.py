"""Small symmetric matrices, one in each lane, in native code.

A matrix is kept as the rows of its lower triangle, one after another.
"""

from shrimpbayes.biology.types import Array
from shrimpbayes.native.decorators import in_place, inlined
from shrimpbayes.native.lanes import View, every


@inlined
def pair(i: int, j: int) -> int:
    """The place of row i and column j ≤ i in a packed lower triangle."""
    return (i * (i + 1) >> 1) + j


@in_place
def multiply(matrix: Array, x: View, product: View) -> None:
    """Fill in `matrix` times `x`, five rows at a time so that no sum waits for another."""
    last = len(matrix) - 1
    for a in range(0, len(matrix), 5):
        b = min(a + 1, last)
        c = min(a + 2, last)
        d = min(a + 3, last)
        e = min(a + 4, last)
        sum_a = sum_b = sum_c = sum_d = sum_e = every(0.0)
        for k in range(matrix.shape[1]):
            sum_a += matrix[a, k] * x[k]
            sum_b += matrix[b, k] * x[k]
            sum_c += matrix[c, k] * x[k]
            sum_d += matrix[d, k] * x[k]
            sum_e += matrix[e, k] * x[k]
        product[a] = sum_a
        product[b] = sum_b
        product[c] = sum_c
        product[d] = sum_d
        product[e] = sum_e


@in_place
def factor(matrix: View, size: int, lower: View) -> None:
    """L D Lᵀ: fill in the unit triangle L, with 1 / D on its diagonal. `matrix` is spoilt."""
    for j in range(size):
        pivot = every(1.0)
        for i in range(j, size):
            left = matrix[pair(i, j)]
            for k in range(j):
                left -= matrix[pair(i, k)] * lower[pair(j, k)]
            matrix[pair(i, j)] = left
            if i == j:
                lower[pair(j, j)] = pivot = 1.0 / left
            else:
                lower[pair(i, j)] = left * pivot


@in_place
def solve(lower: View, size: int, x: View) -> None:
    """Overwrite `x` with A⁻¹ x, where `lower` is the `factor` of A."""
    for j in range(size):
        known = x[j]
        for i in range(j + 1, size):
            x[i] -= lower[pair(i, j)] * known
        x[j] = known * lower[pair(j, j)]
    for i in range(size - 1, 0, -1):
        known = x[i]
        for j in range(i):
            x[j] -= lower[pair(i, j)] * known


@in_place
def invert(lower: View, size: int, inverse: View) -> None:
    """Fill in the inverse from the factors, with the entries off its diagonal doubled."""
    for j in range(size - 1, -1, -1):
        for i in range(size - 1, j - 1, -1):
            entry = lower[pair(j, j)] if i == j else every(0.0)
            for k in range(j + 1, size):
                entry -= lower[pair(k, j)] * inverse[pair(max(i, k), min(i, k))]
            inverse[pair(i, j)] = entry
    for i in range(size):
        for j in range(i):
            inverse[pair(i, j)] *= 2.0
