"""Labels and words that a notation might take for its own marks."""

from hypothesis import strategies as st

MARKS = [*"'\"‘’“”\\#%$|,()[]ε→ \t\n\xa0\ufeff\0a1-", "->", "-->", "(*", "*)", "\\u{41}", "%start"]
NAMES = st.lists(st.sampled_from(MARKS), max_size=4).map("".join) | st.text(max_size=4)
