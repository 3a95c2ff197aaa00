ROUTES: dict[str, type] = {}
