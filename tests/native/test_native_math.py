import numba
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import special, stats

from shrimpbayes.native import lanes, tape, vector_math


@numba.njit
def functions(x, y, results):
    x = lanes.in_lanes(x, 0)[0]
    y = lanes.in_lanes(y, 0)[0]
    view = lanes.in_lanes(results, 0)
    view[0] = vector_math.exp(x)
    view[1] = vector_math.log(y)
    view[2], view[3] = vector_math.normal(x / 3)
    view[4], view[5] = vector_math.log_gamma(y)
    return lanes.sum_of(x), vector_math.log_gamma(results[0, 0])[0]


def batches(low, high):
    return st.lists(st.floats(low, high), min_size=lanes.WIDTH, max_size=lanes.WIDTH).map(np.array)


@given(batches(-15, 15), batches(1e-9, 1e7))
def test_the_functions_of_lanes(x, y):
    results = np.empty((6, lanes.WIDTH))
    total, of_a_float = functions(x, y, results)
    assert results[0] == pytest.approx(np.exp(x), rel=1e-10)
    assert results[1] == pytest.approx(np.log(y), abs=1e-13)
    assert results[2:4] == pytest.approx(
        np.array([stats.norm.cdf(x / 3), stats.norm.pdf(x / 3)]), abs=1e-9
    )
    gamma = np.array([special.gammaln(y), special.digamma(y)])
    assert results[4:] == pytest.approx(gamma, rel=1e-9, abs=1e-8)
    assert total == pytest.approx(x.sum(), abs=1e-12)
    assert of_a_float == pytest.approx(special.gammaln(results[0, 0]), rel=1e-9, abs=1e-8)


@numba.njit
def move_runs(source, places, target):
    at = lanes.in_lanes(places, 0)[0]
    first, second, third, fourth = lanes.read_runs(lanes.in_lanes(source, 0), at)
    lanes.add_to_runs(lanes.in_lanes(target, 0), at, (fourth * at, third, second, first))


@given(batches(0, 12).map(np.floor))
def test_runs_are_read_and_added_to_even_where_they_overlap(places):
    source = np.arange(16.0) ** 2
    results = np.zeros(16)
    expected = np.zeros(16)
    move_runs(source, places, results)
    for at in places.astype(int):
        expected[at : at + 4] += source[at : at + 4][::-1] * [at, 1, 1, 1]
    assert results == pytest.approx(expected)


@numba.njit
def traced(x, room):
    storage, address = tape.new_tape(2, room)
    a = tape.coordinate(x, 0, address)
    b = tape.coordinate(x, 1, address)
    total = tape.log(a) * b**2 - 3 / a + tape.exp(a * b)
    gradient = np.zeros(2)
    tape.sweep(storage, total, np.empty((2, 0)), np.empty(0), gradient)
    return total.value, gradient


@given(st.floats(0.1, 3), st.floats(-2, 2))
def test_the_tape_against_derivatives_worked_by_hand(a, b):
    by_a = b**2 / a + 3 / a**2 + b * np.exp(a * b)
    by_b = 2 * b * np.log(a) + a * np.exp(a * b)
    assert traced(np.array([a, b]), 20)[1] == pytest.approx([by_a, by_b])


def test_a_full_tape_spoils_the_result():
    assert np.isnan(traced(np.ones(2), 3)[0])
