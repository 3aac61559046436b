import pytest

import design

SHIPPED = "paper-ira-p7-r12"


@pytest.mark.parametrize(
    ("field", "theirs", "seen"),
    [("notes", "theirs", "first"), ("name", "theirs", "mine"), ("tags", ["theirs"], ["b", "a"])],
)
def test_a_stale_edit_is_refused_with_the_other_text(field, theirs, seen):
    stored = design.add("3 2", channel="gaussian", name="mine", tags=["a", "b"], notes="first")
    after = design.annotate(stored, **{field: theirs, f"old_{field}": seen})
    with pytest.raises(design.InputError, match=rf"changed the {field} to '.*theirs'"):
        design.annotate(stored, name="late", notes="late", tags=["late"], **{f"old_{field}": seen})
    assert design.list_designs() == [after]


def test_the_command_refuses_a_stale_edit(zpdesign):
    zpdesign("annotate", SHIPPED, "--notes", "theirs", "--old-notes", "", "--old-tag", "paper")
    assert "'theirs'" in zpdesign.refuses("annotate", SHIPPED, "--notes", "late", "--old-notes", "")


def test_a_removed_tag_of_the_catalogue_stays_away():
    identity = design.annotate(SHIPPED, remove_tags=["paper"]).id
    design.annotate(identity, name="ours")
    design.parity_check_matrix(SHIPPED, length=64)
    assert [design.show(each).tags for each in (SHIPPED, identity, "ours")] == [()] * 3
    assert design.annotate(identity, name="").name == SHIPPED
    assert design.show(SHIPPED).tags == ()
    design.delete(SHIPPED, yes=True)
    assert design.show(SHIPPED).tags == ("paper",)
