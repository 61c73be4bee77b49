"""Every variable has a caption of its own, in words."""

import pytest
from hullwright.app.workbench.variable_words import change_words, combatant_words
from hullwright.geometry.catamaran import as_catamaran
from hullwright.geometry.combatant.variables import CombatantVariables, unit
from hullwright.geometry.shape_changes.control_net import ControlNetSettings
from hullwright.optimizer.tables import SHAPE_CHANGES
from sample_hulls import bulbous, combatant, series60, wigley


@pytest.mark.parametrize("settings", [kind() for kind in SHAPE_CHANGES], ids=lambda settings: settings.kind)
def test_no_caption_is_the_name_of_a_variable(settings):
    hull = {"existing_bulb": bulbous, "stern_wedge": combatant}.get(settings.kind, series60)()
    hull = as_catamaran(hull, 40) if settings.kind == "spacing" else hull
    variables = settings.build(hull).variables
    captions = [words.caption for words in change_words(settings.kind, variables, hull)]
    assert len(set(captions)) == len(variables) > 0
    assert all(" " in caption and "_" not in caption for caption in captions)


def test_a_control_point_is_named_by_its_place():
    variables = ControlNetSettings(region={"along": (0, 1)}, columns=3).build(wigley()).variables
    amidships = change_words("control_net", variables, wigley())[4]
    assert amidships.caption == "Outward at 50 % of Lpp, 0 m above the keel"


def test_the_combatant_s_variables():
    words = {name: combatant_words(name, unit(name)) for name in CombatantVariables.model_fields}
    assert len({each.caption for each in words.values()}) == 34
    assert (words["widest_station"].unit, words["widest_station"].scale) == ("% of Lpp", 100)
