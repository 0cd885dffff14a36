"""What a site's managers must hear of at once, until one of them acknowledges it."""
