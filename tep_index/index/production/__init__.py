"""The first question: how many eggs a day were spawned while a cruise was at sea."""
