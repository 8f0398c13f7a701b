from myogauge._wearable.installer.built_ins import with_built_ins_bound


def globals_of(source):
    names = {}
    exec(with_built_ins_bound(source), names)
    del names["__builtins__"]
    return names


def test_only_the_frequent_built_ins_that_are_called_become_globals():
    names = globals_of("def span(items: list[float]):\n    return max(sorted(items)) - min(items)")
    assert names.pop("span")([1, 4, 2]) == 3
    assert names == {"max": max, "min": min}


def test_a_modules_own_function_of_such_a_name_still_wins():
    assert globals_of("def round(x):\n    return 'own'\nfound = round(1.5)")["found"] == "own"
