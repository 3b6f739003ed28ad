"""A module for each publisher's layout. `recognition` lists them."""
