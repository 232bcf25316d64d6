"""Writing certificates of optima and of brackets. The stand-alone `check_certificate.py` reads them."""
