"""What the tests of all four chart parsers share."""

import pytest

from nltk_lcfrs import CYKParser, LCFRSCYKParser, LCFRSEarleyParser, LeftCornerChartParser

LCFRS_PARSERS = [LCFRSEarleyParser, LCFRSCYKParser]
PARSERS = [LeftCornerChartParser, CYKParser, *LCFRS_PARSERS]
each_parser = pytest.mark.parametrize("parser_class", PARSERS)
