"""For `tep init --from`: what a newcomer's file seems to hold. No reader ever applies any of it."""
