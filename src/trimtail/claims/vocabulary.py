"""The words that the reader knows. Any other word must be explained by an option."""

OPEN_LABELS = frozenset(
    {"open", "non settled", "not settled", "nonsettled", "unsettled", "not closed"}
    | {"pending", "outstanding", "censored"}
)
CLOSED_LABELS = frozenset({"closed", "settled", "observed", "uncensored", "not censored"})
#: Labels that are no synonym of either, so they are never taken as closed by default.
DOUBTFUL_LABELS = frozenset({"reopened", "re opened", "unknown", "na", "n/a", "nan", "null", "?"})
YES_LABELS = frozenset({"1", "yes", "y", "true", "t"})
NO_LABELS = frozenset({"0", "no", "n", "false", "f"})

#: Names under which "yes" means open, and names under which it means closed.
OPEN_FLAG_NAMES = frozenset({"censored", "open", "unsettled", "pending"})
CLOSED_FLAG_NAMES = frozenset({"closed", "settled", "observed", "uncensored", "event"})
FILLER_WORDS = frozenset({"is", "claim", "flag", "indicator", "still", "right"})
STATUS_WORDS = OPEN_FLAG_NAMES | CLOSED_FLAG_NAMES | {"status", "cens", "censor", "censoring"}

POSSIBLE_STATUS_WORDS = frozenset({"state", "stat", "statut", "etat", "état", "zustand", "stand"})

AMOUNT_WORDS = frozenset({"paid", "amount", "loss", "value", "cost", "incurred", "ultimate"})
#: Numeric columns with such a name are not amounts.
NOT_AMOUNT_WORDS = frozenset(
    {"id", "no", "nr", "number", "ref", "index", "row", "rownames", "unnamed", "code"}
    | {"year", "month", "date"}
)
