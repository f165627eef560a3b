"""How the stock model is fitted. The model itself is in the folder above."""
