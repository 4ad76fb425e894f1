"""Every check of the solver against an independent answer, at the default tolerance, as one Markdown table."""

from reference.checking import error
from reference.verify import CHECKS

if __name__ == "__main__":
    print("| Check | Error |\n|---|---|")
    for name, check in CHECKS.items():
        print(f"| {name} | {max(error(check), 1e-9):.0e} |".replace("1e-09", "under 1e-09"))
