import re

import pytest

from footfall.metrics.concepts_file import adopt_concepts, read_concepts
from footfall.model.concepts import Concept
from footfall.model.errors import FootfallError
from footfall.model.site import Vocabulary

GOOD = '[[concepts]]\nname = "Café"\nterms = ["tea"]\n'
CAFE = (Concept(name="Café", terms=["tea"]),)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32"])
def test_the_file_is_read_however_an_editor_saved_it(tmp_path, encoding):
    (tmp_path / "c").write_bytes(GOOD.replace("\n", "\r\n").encode(encoding))
    assert read_concepts(tmp_path / "c") == CAFE


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (GOOD.encode("cp1252"), "line 2, is not UTF-8"),
        ("", "holds no concepts"),
        (GOOD.replace("concepts", "concept"), "holds no concepts"),
        (GOOD + "[[concept]]", "`concept` is not a known key"),
        (GOOD.replace('"]', '"'), "not valid TOML"),
        (GOOD * 2, "the name 'Café' is given to 2 concepts"),
        (GOOD + '[[concepts]]\nterms = ["a"]', "concept 2: `name` is missing"),
        (GOOD.replace("terms", "term"), "concept 1 (Café): `term` is not a known key"),
        (GOOD.replace('["tea"]', '"tea"'), "`terms` must be a list"),
        (GOOD.replace('["tea"]', "[]"), "`terms` is empty"),
        (GOOD.replace('"tea"', "2026"), "`terms` must be text in quotes"),
        (GOOD.replace("tea", "++"), "the term '++' has no letter or digit"),
    ],
)
def test_a_wrong_file_is_named_with_its_fault(tmp_path, content, message):
    path = tmp_path / "c.toml"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    with pytest.raises(FootfallError, match=f"c.toml.*{re.escape(message)}"):
        read_concepts(path)


def test_an_unchanged_file_does_not_undo_an_edit_in_the_store(store, site):
    edited = Vocabulary(concepts=[Concept(name="Edited", terms=["x"])])
    assert adopt_concepts(store, site, CAFE)
    with store.writing(site) as writer:
        writer.save_site(writer.site().model_copy(update={"vocabulary": edited}))
    assert not adopt_concepts(store, site, CAFE)
    with store.reading(site) as reader:
        assert reader.site().vocabulary == edited
