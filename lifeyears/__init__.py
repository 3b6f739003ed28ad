"""How long, how healthily and how free of poverty people live, and how unequally."""
