"""Writing certificates of optimality. The stand-alone `check_certificate.py` reads them."""
