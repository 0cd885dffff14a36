import pytest
from hypothesis import given
from hypothesis import strategies as st

from assets.inventory import code_era_in
from assets.methods import chainage, layout
from assets.methods.layout import BadLayout, Fault


@pytest.mark.parametrize(
    "text",
    [
        "25+1@42.5+2@40",
        "２５＋１＠４２．５＋２＠４０",
        " 25 m + 42.50M + 2 @ 40m ",
        "25+42.5+2x40",
        "25+42.5+2×40公尺",
        "25+42.5×1+40m*2",
    ],
)
def test_spellings_of_one_layout(text):
    read = layout.read(text)
    assert (read.lengths_m, read.total_m) == ((25, 42.5, 40, 40), 147.5)


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        *((text, Fault.UNREADABLE) for text in ("25 30", "25++30", "25+", "42,5", "-25", "nan")),
        *((text, Fault.UNREADABLE) for text in ("1.5@40", "40m@2", "2@3@40", "2@(30+40)", "1e3")),
        ("40x2", Fault.AMBIGUOUS),
        *((text, Fault.ZERO) for text in ("0@40", "2@0", "25+0")),
        *((text, Fault.TOO_LARGE) for text in ("999999999@30", "5001", "100@4000")),
    ],
)
def test_a_layout_is_never_guessed(text, fault):
    with pytest.raises(BadLayout) as refused:
        layout.read(text)
    assert refused.value.fault == fault


@given(st.lists(st.tuples(st.integers(1, 20), st.integers(1, 20_000)), min_size=1, max_size=10))
def test_a_layout_reads_back_from_its_own_spelling(runs):
    read = layout.read(" + ".join(f"{count}@{cm / 100}m" for count, cm in runs))
    assert len(read.lengths_m) == sum(count for count, _cm in runs)
    assert layout.read(read.text) == read


@pytest.mark.parametrize(
    ("text", "spelled"),
    [
        *(
            (text, "19K+121")
            for text in ("19K+121", "１９ｋ＋１２１", "19k121", "K19+121", "19.121km")
        ),
        ("19+5", "19K+005"),
        ("0K+000", "0K+000"),
        ("20K", "20K+000"),
        ("3K+040.50", "3K+040.5"),
    ],
)
def test_chainages(text, spelled):
    assert chainage.write(chainage.read(text)) == spelled


@pytest.mark.parametrize("text", ["19121", "19.121", "19K5", "19K+1210", "19K+121~19K+300"])
def test_what_is_no_chainage(text):
    assert chainage.read(text) is None


def test_code_eras_begin_in_the_years_of_the_codes():
    eras = [code_era_in(year) for year in (1986, 1987, 1994, 1995, 1999, 2000, 2001)]
    assert eras == ["before_1987", "1987", "1987", "1995", "1995", "2000", "2001"]
