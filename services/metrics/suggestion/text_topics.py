"""Topics in page text: TF-IDF, then non-negative matrix factorisation (NMF).

NMF is asked for more factors than are wanted. Those that are about the same pages are merged, and
those without precise terms that go together are dropped, so the data decides how many are left.
"""

import warnings

import numpy as np
from scipy.sparse import csr_array, diags_array
from scipy.sparse.csgraph import connected_components

from .naming import MAX_TERMS, MAX_TOPICS, Claims, Topic
from .tokens import Floats, Ints
from .words import Words

_FACTORS = 30
_FEATURES = 10_000
_FEATURES_OF_A_PAGE = 60
_MAX_REACH = 0.55  # of the pages
_ALIKE = 0.45  # the cosine at which two factors are one topic
_CANDIDATES = 40
_MIN_SHARE = 0.4  # of a term's weight, that lies in its topic
_MIN_SCORE = 0.12  # of the best term's


def topics_of_text(words: Words) -> list[Topic]:
    columns = _features(words)
    if len(columns) < 6:
        return []
    weights = _tf_idf(words, columns)
    shares, loadings = _merged(weights, *_factorised(weights))
    topics, claims = [], Claims()
    for factor in _best_first(shares.sum(axis=0)):
        share = shares[:, factor]
        scores = _term_scores(words, columns, weights, share, loadings[factor])
        trial = claims.copy()
        terms = [column for column in scores if trial.take(words.stems[column])][:MAX_TERMS]
        if len(terms) >= 2:
            for column in terms:
                claims.take(words.stems[column])
            pages = _best_first(share * (weights @ loadings[factor]))[:10].tolist()
            topics.append(Topic(terms, _name(words, terms, scores, share), pages))
    return topics[:MAX_TOPICS]


def _best_first(scores: Floats) -> Ints:
    """Rounded, so that the last bits of a sum decide nothing."""
    return np.argsort(-scores.round(7), kind="stable")


def _features(words: Words) -> Ints:
    pages = np.diff(words.counts.indptr)
    fits = (pages >= (3 if words.size >= 40 else 2)) & (words.reach <= _MAX_REACH * words.size)
    merit = fits * pages * words.rarity * (0.3 + words.burstiness)
    return np.sort(_best_first(merit)[: min(_FEATURES, fits.sum())])


def _tf_idf(words: Words, columns: Ints) -> csr_array:
    """Of each page's most telling words only, which is quicker and leaves less noise."""
    weights = (words.counts[:, columns] + 2 * words.titles[:, columns]).tocsr()
    weights.data = 1 + np.log(weights.data)
    weights.data *= (words.rarity * (0.3 + words.burstiness))[columns][weights.indices]
    rows = np.repeat(np.arange(words.size), np.diff(weights.indptr))
    order = np.lexsort((-weights.data, rows))
    weights.data[order[np.arange(len(rows)) - weights.indptr[rows] >= _FEATURES_OF_A_PAGE]] = 0
    weights.eliminate_zeros()
    lengths = np.sqrt(weights.power(2).sum(axis=1))
    # A page of three words is not as sure a witness as a full one.
    floor = np.median(lengths[lengths > 0]) / 2
    return csr_array(diags_array(1 / np.maximum(lengths, floor)) @ weights)


def _factorised(weights: csr_array) -> tuple[Floats, Floats]:
    """Pages by factors, and factors by terms. The rows of the second have length 1."""
    from sklearn.decomposition import NMF
    from threadpoolctl import threadpool_limits

    factors = min(_FACTORS, min(weights.shape) // 2)
    model = NMF(factors, init="nndsvd", max_iter=80, tol=1e-3, random_state=0)
    # In one thread, sums are made in one order on any number of cores.
    with threadpool_limits(1), warnings.catch_warnings():
        warnings.filterwarnings("ignore", module="sklearn")
        pages = model.fit_transform(weights)
    lengths = np.linalg.norm(model.components_, axis=1).clip(1e-12)
    return pages * lengths, model.components_ / lengths[:, None]


def _merged(weights: csr_array, pages: Floats, loadings: Floats) -> tuple[Floats, Floats]:
    """Each page's share in each topic, and each topic's terms."""
    tenth = np.sort(loadings, axis=1)[:, -min(10, loadings.shape[1])]
    profiles = weights @ (loadings * (loadings >= tenth[:, None])).T
    profiles -= profiles.mean(axis=0)
    profiles /= np.linalg.norm(profiles, axis=0).clip(1e-12)
    count, group = connected_components(profiles.T @ profiles > _ALIKE)
    belongs = np.eye(count)[group]
    loadings = (belongs * pages.sum(axis=0)[:, None]).T @ loadings
    energy = (pages @ belongs) ** 2
    # What no factor explains keeps a share too, or each stray page would be some topic's.
    return energy / (energy.sum(axis=1, keepdims=True) + 0.02), loadings


def _term_scores(
    words: Words, columns: Ints, weights: csr_array, share: Floats, loading: Floats
) -> dict[int, float]:
    """The columns that would serve as a topic's terms, best first."""
    is_member = share > 0.3
    least = max(3 if words.size >= 40 else 2, 0.003 * words.size)
    if is_member.sum() < least:
        return {}
    top = _best_first(loading)[:_CANDIDATES]
    top = top[loading[top] > 0]
    chosen, weight = columns[top], weights[:, top].toarray()
    held = words.held[:, chosen].toarray()
    inside = is_member @ held
    precision = inside / words.reach[chosen]
    weight_share = is_member @ weight / weight.sum(axis=0).clip(1e-12)
    scores = loading[top] * np.sqrt(precision) * weight_share
    fits = (inside >= least) & (weight_share >= _MIN_SHARE)
    fits &= precision >= min(0.7, 2.5 * is_member.mean())
    fits &= scores >= _MIN_SCORE * (scores * fits).max(initial=0)
    fits[fits] = _go_together(held[:, fits])
    return {int(chosen[at]): scores[at] for at in _best_first(scores) if fits[at]}


def _go_together(held: Floats) -> list[bool]:
    """For each term, whether it meets the others far more often than chance has it."""
    size, together = len(held), []
    for term in held.T:
        others = held.sum(axis=1) - term
        if not (term.std() and others.std()):
            together.append(False)
            continue
        correlation = np.corrcoef(term, others)[0, 1]
        together.append(bool(correlation >= np.clip(5 / np.sqrt(size), 0.15, 0.45)))
    return together


def _name(words: Words, terms: list[int], scores: dict[int, float], share: Floats) -> list[int]:
    """Authors have named their topics already, in their titles."""
    titled = share @ words.titles[:, terms]
    merit = np.array([scores[term] for term in terms]) * (1 + titled)
    first, second = _best_first(merit)[:2]
    return [terms[first], terms[second]] if merit[second] > 0.3 * merit[first] else [terms[first]]
