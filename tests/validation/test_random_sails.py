"""How often a sail that has a shape is solved."""

from itertools import count, islice

import pytest

from cases.errors import CaseError
from solvers.structure.analyses.newton import NoEquilibrium
from tests.sails import crowding, loaded, random_sail

pytestmark = pytest.mark.validation


def is_solved(tables):
    try:
        return loaded(tables)[1].equilibrium_error < 1e-6
    except (CaseError, NoEquilibrium) as error:
        print(f"crowding {crowding(tables):.3f}: {error}")
        return False


def test_99_percent_of_feasible_sails_are_solved():
    feasible = (tables for tables in map(random_sail, count()) if crowding(tables) < 1.0)
    solved = sum(map(is_solved, islice(feasible, 200)))
    print(f"{solved} of 200")
    assert solved >= 198
