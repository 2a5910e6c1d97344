"""``python -m nltk_lcfrs``"""

from nltk_lcfrs.cli import main

if __name__ == "__main__":
    main()
