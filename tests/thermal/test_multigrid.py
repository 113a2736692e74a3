"""The multigrid cycle, against direct solves of networks whose conductivities differ by many powers of ten."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import sparse
from scipy.sparse.linalg import LinearOperator, cg, gmres, spsolve

from optolife.errors import ConvergenceError
from optolife.thermal.numerics.multigrid import Multigrid
from optolife.thermal.numerics.pairs import Pairs

seeds = st.integers(0, 10_000)


def lattice(side, seed, decades=5):
    """Blocks of unlike materials on an unevenly spaced grid, cooled weakly at one face."""
    random, number = np.random.default_rng(seed), np.arange(side**3).reshape((side,) * 3)
    block = np.arange(side) * 4 // side
    conductivity = (10 ** random.uniform(0, decades, (4, 4, 4)))[np.ix_(block, block, block)].ravel()
    sizes = np.exp(np.sin(np.linspace(0, random.uniform(2, 9, 3), side))).T[
        np.arange(3)[:, None], np.indices(number.shape).reshape(3, -1)
    ]
    ones, others, weights = [], [], []
    for axis in range(3):
        one, other = (number.take(range(first, side - 1 + first), axis).ravel() for first in (0, 1))
        half = sizes[axis] ** 2 / (conductivity * sizes.prod(axis=0))
        ones, others, weights = [*ones, one], [*others, other], [*weights, 2 / (half[one] + half[other])]
    weights = np.concatenate(weights)
    return Pairs(np.concatenate(ones), np.concatenate(others), weights, weights, 0.01 * (number.ravel() < side**2))


def cycles_to_converge(pairs):
    matrix, steps = pairs.matrix(), []
    inverse = LinearOperator(matrix.shape, Multigrid(pairs), dtype=float)
    found, failed = cg(matrix, np.ones(len(pairs.leak)), rtol=1e-6, M=inverse, maxiter=60, callback=steps.append)
    assert not failed
    return len(steps), found


@settings(max_examples=10, deadline=None)
@given(seeds)
def test_it_preconditions_to_the_direct_answer(seed):
    pairs = lattice(12, seed)
    count, found = cycles_to_converge(pairs)
    assert count <= 20
    assert found == pytest.approx(spsolve(pairs.matrix().tocsc(), np.ones(len(found))), rel=1e-5)


def test_sixty_times_the_nodes_take_few_more_cycles():
    small, large = (cycles_to_converge(lattice(side, 1))[0] for side in (12, 48))
    assert large <= small + 6


@settings(max_examples=5, deadline=None)
@given(seeds)
def test_a_cycle_is_symmetric_and_within_its_bounds(seed):
    """Conjugate gradients need that, and the check of convergence takes a cycle for the error."""
    pairs = lattice(10, seed, decades=3)
    cycle = Multigrid(pairs)
    inverse = np.array([cycle(own) for own in np.eye(1000)])
    assert np.allclose(inverse, inverse.T, rtol=1e-6, atol=0)
    factor = np.linalg.cholesky(pairs.matrix().toarray())
    eigenvalues = np.linalg.eigvalsh(factor.T @ inverse @ factor)
    assert 0.1 < eigenvalues.min() <= eigenvalues.max() < 1.21


def test_it_serves_a_matrix_that_carries_heat_downstream():
    size = 16**3
    matrix = (
        lattice(16, 0, 1).matrix() + 30 * sparse.diags_array([1.0, -1.0], offsets=[0, -256], shape=(size, size))
    ).tocsr()
    inverse = LinearOperator(matrix.shape, Multigrid(Pairs.of(matrix)), dtype=float)
    found, _ = gmres(matrix, np.ones(size), rtol=1e-9, M=inverse, restart=15, maxiter=1)
    assert found == pytest.approx(spsolve(matrix.tocsc(), np.ones(size)), rel=1e-5)


def test_fixed_nodes_take_no_part():
    pairs = lattice(8, 2)
    fixed = np.random.default_rng(0).random(512) < 0.2
    free = sparse.diags_array(1.0 * ~fixed)
    expected = free @ pairs.matrix() @ free + sparse.diags_array(1.0 * fixed)
    assert pairs.held(fixed).matrix().toarray() == pytest.approx(expected.toarray())
    assert not Multigrid(pairs.held(fixed))(1.0 * ~fixed)[fixed].any()


@pytest.mark.parametrize("leak", [1.0, 1e9])
def test_nodes_that_barely_conduct_are_solved_by_the_sweeps_alone(leak):
    pairs = lattice(8, 3, decades=0)
    pairs = Pairs(pairs.one, pairs.other, *[1e-6 * leak * pairs.to_one] * 2, np.full(512, leak))
    assert Multigrid(pairs)(np.ones(512)) == pytest.approx(1 / leak, rel=0.21)


def test_a_network_that_loses_no_heat_is_refused_in_words():
    link = np.ones(1)
    with pytest.raises(ConvergenceError, match="ill-conditioned"):
        Multigrid(Pairs(np.array([0]), np.array([1]), link, link, np.full(2, 1e-30)))
