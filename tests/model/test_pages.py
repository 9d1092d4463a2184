import pytest
from pydantic import ValidationError

from footfall.model.pages import rewritten
from footfall.model.settings import Settings

RULES = ("/user/{id}/", "/u.{a}-{b}.html", "/files/{path...}", "/{any}/7", "/caf%C3%A9/{n}")


@pytest.mark.parametrize(
    ("page", "expected"),
    [
        ("/user/7", "/user/{id}"),
        ("/user/7?tab=a/b", "/user/{id}?tab=a/b"),
        ("/user/{id}", "/user/{id}"),
        ("/user", "/user"),
        ("/user/7/posts", "/user/7/posts"),
        ("/u.x-y-z.html", "/u.{a}-{b}.html"),
        ("/uxx-y.html", "/uxx-y.html"),
        ("/files/a/b\n.pdf", "/files/{path...}"),
        ("/files", "/files"),
        ("/other/7", "/{any}/7"),
        ("/café/1", "/café/{n}"),
    ],
)
def test_a_page_is_named_by_the_first_rule_that_it_matches(page, expected):
    assert rewritten(page, RULES) == expected


def test_no_path_makes_a_rule_backtrack_for_ever():
    page = "/" + "-" * 2000
    assert rewritten(page, ["/" + "{a}-" * 12 + "x"]) == page


@pytest.mark.parametrize("rule", ["user/{id}", "/user/*", "/{id", "/{a...}/b", "/{id}?x={y}", ""])
def test_a_wrong_rule_is_refused_by_name(rule):
    with pytest.raises(ValidationError, match="rule"):
        Settings(rewrite=(rule,))
