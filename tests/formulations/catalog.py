"""Lists a model beside the scope that it is meant for."""


def lister(models, prefix=""):
    """A decorator that enters a build function in `models`, under its own name after `prefix`."""

    def listed(objective, **scope):
        def enter(build):
            models[prefix + build.__name__] = (build, {"objective": objective, **scope})
            return build

        return enter

    return listed
