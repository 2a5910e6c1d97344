WAKE = "(S (VP (V 0=wake) (PRT 2=up)) (NP 1=him))"
#: A string of n x's has the (n - 1)th Catalan number of parses.
CATALAN = "S -> S S | 'x'"
OWL = "she saw the owl with the telescope"
# Under example:pp-attachment, the two parses differ in VP -> VP PP [0.3] and NP -> NP PP [0.2].
OWL_SHARED = 0.3 * 0.7 * 0.7 * (0.5 * 0.6 * 0.4) * 0.6 * (0.5 * 0.6 * 0.3)
