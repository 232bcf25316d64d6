"""The instances that a campaign draws or lists, and the scope that bounds them."""
