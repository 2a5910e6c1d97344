"""Fast drop-in parsers for NLTK, with discontinuous constituents."""

from nltk_lcfrs.errors import Error
from nltk_lcfrs.forest.forest import Forest
from nltk_lcfrs.formats.grammars import load_grammar, save_grammar
from nltk_lcfrs.formats.treebanks import read_treebank, write_treebank
from nltk_lcfrs.grammars.cnf import to_cnf
from nltk_lcfrs.grammars.generation import generate
from nltk_lcfrs.grammars.lcfrs import LCFRS
from nltk_lcfrs.limits import LIMITS
from nltk_lcfrs.parsers.cyk import CYKParser
from nltk_lcfrs.parsers.earley import LCFRSEarleyParser
from nltk_lcfrs.parsers.lcfrs_cyk import LCFRSCYKParser
from nltk_lcfrs.parsers.left_corner import LeftCornerParser
from nltk_lcfrs.parsers.left_corner_chart import LeftCornerChartParser
from nltk_lcfrs.parsers.shift_reduce import ShiftReduceParser
from nltk_lcfrs.parsers.top_down import TopDownParser
from nltk_lcfrs.parsers.viterbi import ViterbiParser
from nltk_lcfrs.treebank.induction import induce_lcfrs
from nltk_lcfrs.treebank.parser import TreebankParser
from nltk_lcfrs.treebank.scoring import evaluate
from nltk_lcfrs.trees.tree import DiscontinuousTree

__all__ = [
    "LCFRS",
    "LIMITS",
    "CYKParser",
    "DiscontinuousTree",
    "Error",
    "Forest",
    "LCFRSCYKParser",
    "LCFRSEarleyParser",
    "LeftCornerChartParser",
    "LeftCornerParser",
    "ShiftReduceParser",
    "TopDownParser",
    "TreebankParser",
    "ViterbiParser",
    "evaluate",
    "generate",
    "induce_lcfrs",
    "load_grammar",
    "read_treebank",
    "save_grammar",
    "to_cnf",
    "write_treebank",
]
