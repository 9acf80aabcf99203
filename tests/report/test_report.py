import base64
import csv
import io

import pytest
from bs4 import BeautifulSoup
from matplotlib.figure import Figure

import adjmed_lite as am
from adjmed_lite.report import methods_paragraph

pytestmark = pytest.mark.filterwarnings("error", "ignore::adjmed_lite.MediationWarning")
HOSTILE = ["<script>alert(1)</script>", "$x^2$", r"$\broken{$", "=1+1", "变量"]


def parsed(result, **options):
    return BeautifulSoup(result.to_html(**options), "html.parser")


def test_a_linear_report_has_every_part(study):
    data = study.assign(age=study.age.mask(study.index < 4))
    result = am.mediate(data, "x", "m2", "score", "age", bootstrap=500, seed=7)
    page = parsed(result)
    text = " ".join(page.get_text().split())
    for part in ["236 of 240", "'age' in 4", "seed 7", "statsmodels", "For a methods section"]:
        assert part in text
    assert f"{am.worst_case_size('ajs', n=236):.1%} for AJS" in text
    assert [th.text for th in page.select("#effects tbody th")] == ["direct", "indirect", "total"]
    assert page.find(id="erasing").text == f"{result.erasing_correlation:.2f}"
    assert [img["src"][:5] for img in page("img")] == ["data:"] * 4
    assert not page(["script", "link", "a"])


def test_a_binary_report_has_no_total_and_says_that_the_outcome_is_common(study):
    result = am.mediate(study, "x", ["m1", "m2"], "success")
    page = parsed(result, correction="holm")
    assert "which is common" in page.text and "Holm correction for 2 mediators" in page.text
    assert len(page.select("#effects tbody tr")) == 2 and not page.find(id="erasing")
    corrected = am.adjust_p_values(result.table.p_sobel, "holm")
    assert page.select_one("#corrected td").text.startswith(f"{corrected[0]:.4f}")


def test_the_report_says_which_verdicts_depend_on_the_adjustment():
    page = parsed(am.from_estimates([1.8, 5, 0], [1] * 3, [1.8, 5, 0], [1] * 3, n=500))
    assert [row("td")[-1].text for row in page.select("#positions tbody tr")] == ["yes", "no", "no"]


def test_names_stay_text_everywhere():
    ones = [1] * len(HOSTILE)
    result = am.from_estimates(ones, ones, ones, ones, n=100, mediators=HOSTILE)
    for page in (parsed(result), BeautifulSoup(result._repr_html_(), "html.parser")):
        assert not page("script")
        assert [th.text for th in page.find("tbody")("th")] == HOSTILE
    forest = base64.b64decode(parsed(result).find(alt="Forest plot")["src"].split(",")[1]).decode()
    assert ">$x^2$<" in forest and ">变量<" in forest and "<script" not in forest
    assert [row[0] for row in csv.reader(io.StringIO(result.to_csv()))][4] == "'=1+1"


def test_the_forest_plot_draws_the_tables_intervals(study):
    result = am.mediate(study, "x", ["m1", "m2"], "score")
    ax = result.plot(Figure().subplots())
    ends = [segment[:, 0].tolist() for segment in ax.collections[1].get_segments()]
    assert ends == result.table[["asobel_low", "asobel_high"]].values.tolist()


def test_saving_never_replaces_a_file_unasked(tmp_path):
    result, path = am.from_estimates(1, 1, 1, 1, n=100), tmp_path / "mine"
    path.write_text("my work")
    for save in (result.to_html, result.to_csv):
        with pytest.raises(am.InputError, match="already exists"):
            save(path)
    assert path.read_text() == "my work"
    result.to_html(path, overwrite=True)
    result.to_html(path)  # the same again loses nothing
    with pytest.raises(am.InputError, match="Cannot write"):
        result.to_csv(tmp_path / "no" / "folder.csv")


def methods(result, correction="bonferroni", **options):
    return methods_paragraph.methods_paragraph(result, correction, **options)


def test_the_methods_paragraph_names_one_test_and_a_risk_that_fits_the_correction():
    result = am.from_estimates([2] * 4, [1] * 4, [0] * 4, [1] * 4, n=1000)
    assert "primary test of the indirect effect αβ was the joint sig" in methods(result)
    assert "AJS" not in methods(result)
    each = am.worst_case_size("ajs", n=1000, sig_level=0.0125)
    text = methods(result, primary="ajs")
    assert f"1.25% rejects up to {each:.1%}" in text and f"{1 - (1 - each) ** 4:.1%}" in text
    assert "20.5%" not in text and "20.5%" in methods(result, primary="ajs", correction=None)
    with pytest.raises(am.InputError, match="primary='bootstrap'"):
        result.to_html(primary="bootstrap")


def test_the_methods_paragraph_follows_the_design(reference):
    schools = reference("schools")
    options = {"cluster": "school", "weights": "w", "contrast": ("high", "usual"), "event": "died"}
    result = am.mediate(schools, "arm", "m", "months", "age", **options, bootstrap=40, seed=1)
    text = methods(result)
    for part in [
        "arm ('high' against 'usual')",
        "the arms' indicators by weighted least squares",
        "Both models adjusted for age",
        "cluster-robust, by school (30 clusters)",
        "Student's t on 29",
        "large-sample figure",
        "resamples of whole clusters",
        "proportional hazards",
    ]:
        assert part in text
    page = parsed(am.mediate(schools, "x", "m", "score"))
    assert "cluster='school'" in page.find(role="note").text and "classical" in page.blockquote.text


def test_the_methods_paragraph_tells_the_coding_and_the_scale(reference):
    data = reference("schools").assign(x=lambda d: 2 - d.x, died=lambda d: d.died + 1)
    data.attrs["value_labels"] = {"x": {1: "Therapy", 2: "Control"}}
    text = methods(am.mediate(data, "x", "m", "months", event="died", cluster="school"))
    assert "We coded x = 1 (Therapy) and died = 2 as 1." in text
    matrix = data[["x", "m", "score"]].corr()
    assert "paths are standardised" in methods(am.from_covariance(matrix, 358, "x", "m", "score"))


def test_students_t_needs_no_large_sample_warning_where_it_is_exact():
    data = am.Scenario(n=40, alpha=0.3, beta=0.3).sample(1)
    assert "large-sample" in methods(am.mediate(data, "x", "m1", "y"))
    assert "large-sample" not in methods(am.mediate(data, "x", "m1", "y", use_t=True))
