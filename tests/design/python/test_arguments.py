import inspect
import re

import pytest
import zpdesign

import design
from design.text.settings import described
from design.workflows.channel_settings import CHANNEL_OPTIONS, ChannelOptions
from design.workflows.study.settle.settings import StudySettings

FUNCTIONS = [name for name in design.__all__ if inspect.isfunction(getattr(design, name))]


def test_zpdesign_is_another_name():
    assert zpdesign is design


@pytest.mark.parametrize("name", FUNCTIONS)
def test_help_explains_every_argument_and_has_an_example(name):
    function = getattr(zpdesign, name)
    arguments = inspect.signature(function).parameters
    assert re.findall(r"(?m)^    (\w+): \S", function.__doc__) == list(arguments)
    assert f"zpdesign.{name}(" in function.__doc__.partition("Example:")[2]
    if "channel" in arguments and name != "list_designs":
        assert set(CHANNEL_OPTIONS) < set(arguments)


def test_the_keywords_for_editors_are_the_settings():
    assert set(ChannelOptions.__annotations__) == set(CHANNEL_OPTIONS)
    assert set(described(StudySettings)) < set(inspect.signature(zpdesign.optimize).parameters)


@pytest.mark.parametrize(
    ("keywords", "channel"),
    [
        ({"gamma": 0.5}, {"kind": "wyner", "gamma": 0.5}),
        ({"channel": "gaussian", "levels": 14}, {"kind": "gaussian", "levels": 14}),
        (
            {"channel": {"kind": "qcof", "h": [1, 2], "levels": 14}, "h": [1, "sqrt(4)/4"]},
            {"h": [1, 0.5], "levels": 14},
        ),
        ({"channel": "pmf", "pmf": [8, 1, 1]}, {"kind": "pmf", "pmf": [8, 1, 1]}),
    ],
)
def test_options_as_keywords_mean_what_a_dict_does(keywords, channel):
    assert zpdesign.capacity(rate="1/8", **keywords) == zpdesign.capacity(rate="1/8", channel=channel)


@pytest.mark.slow
def test_levels_alone_keep_a_designs_channel():
    simulation = zpdesign.simulate("paper-ra-p7-r12", 9, length=60, max_frames=1, levels=14)
    assert simulation.channel == {"kind": "gaussian", "levels": 14}


@pytest.mark.parametrize(
    ("name", "arguments"),
    [
        *((name, ["4 2"]) for name in ("threshold", "add", "plot_exit")),
        *((name, ["paper-ra-p7-r12"]) for name in ("simulate", "link")),
        *((name, [25]) for name in ("capacity", "recommend")),
        *((name, []) for name in ("optimize", "plot_rates")),
        ("merge", ["4 2", []]),
    ],
)
def test_options_reach_every_workflow(name, arguments):
    with pytest.raises(zpdesign.InputError, match="h must be left out for the gaussian channel"):
        getattr(zpdesign, name)(*arguments, channel={"kind": "gaussian"}, h=[1, 2])


def test_a_misspelt_option_is_refused():
    with pytest.raises(zpdesign.InputError, match="did you mean 'levels'"):
        zpdesign.threshold([[4, 2]], level=14)


@pytest.mark.parametrize("name", FUNCTIONS)
def test_whatever_reads_a_file_takes_every_way_to_read_it(name):
    arguments = inspect.signature(getattr(zpdesign, name)).parameters.keys()
    ways = {"read_as", "circulant", "transpose", "scale_from"}
    assert ways <= arguments or ways.isdisjoint(arguments)
