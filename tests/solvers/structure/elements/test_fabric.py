import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from solvers.structure.elements.fabric import Fabric, State
from tests.shapes import PAPER_FABRIC, isotropic

NO_PRESTRESS = np.zeros((1, 3))


def principal(values, shear_share=1.0):
    shear = shear_share * values[2]
    return np.linalg.eigvalsh([[values[0], shear], [shear, values[1]]])


def test_taut_fabric_has_the_papers_two_poisson_ratios():
    """Table 3 gives 0.85 and 0.57; the second follows from symmetry."""
    prestress = np.array([[4e3, 4e3, 0.0]])
    strains = np.array([[1e-3, -0.85e-3, 0.0], [-0.57e-3, 1e-3, 0.0], [0.0, 0.0, 1e-3]])
    extra = PAPER_FABRIC.respond(strains, prestress).stress - prestress
    np.testing.assert_allclose(extra, np.diag([1284.67, 861.024, 57.0]), atol=1.0)


def test_sheared_isotropic_sheet_is_wagners_tension_field():
    """Simple shear gamma leaves a tension of E t gamma / 2 at 45 degrees, and nothing across."""
    response = isotropic(600e3, 0.3).respond(np.array([[0.0, 0.0, 0.01]]), NO_PRESTRESS)
    assert response.state[0] == State.WRINKLED
    np.testing.assert_allclose(response.stress[0], 600e3 * 0.01 / 4.0, rtol=1e-9)


def test_fabric_pushed_together_is_slack():
    response = PAPER_FABRIC.respond(np.array([[-0.01, -0.01, 0.0]]), np.array([[4e3, 4e3, 0.0]]))
    assert response.state[0] == State.SLACK
    assert not response.stress.any()
    assert not response.tangent.any()


@given(
    strain=st.tuples(*[st.floats(-0.05, 0.05).map(lambda value: round(value, 9))] * 3),
    fill=st.floats(0.1, 10.0),
    shear=st.floats(0.005, 1.0),
    poisson=st.floats(-0.5, 0.98),
)
def test_stress_meets_the_conditions_of_a_tension_field(strain, fill, shear, poisson):
    """No compression, wrinkles that only take up length, and no work done by the two."""
    fabric = Fabric(1.0, fill, shear, poisson / fill**0.5)
    stress = fabric.respond(np.array([strain]), NO_PRESTRESS).stress[0]
    wrinkles = fabric.compliance @ stress - strain
    assert principal(stress).min() > -1e-10
    assert principal(wrinkles, 0.5).min() > -1e-9
    assert abs(stress @ wrinkles) < 1e-10


@pytest.mark.parametrize("constants", [(1.0, 1.0, 1.0, 1.0), (1.0, 4.0, 1.0, 0.6), (1, 1, 0, 0.3)])
def test_impossible_constants_are_refused(constants):
    with pytest.raises(ValueError, match=r"impossible|positive"):
        Fabric(*constants)
