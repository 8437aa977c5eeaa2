"""Certificates: a verdict with its model, its claim and its proofs, to be rechecked without any search."""

from ecodyn.certificates.verify import Recheck, verify_file

__all__ = ["Recheck", "verify_file"]
