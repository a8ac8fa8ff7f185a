"""Released names that have since moved. Each still works, and warns with its new place.

    "old.module": "new.module"                           a package takes its modules along
    "module:name": "other.module:other"
    "module:Class.attribute": "module:Class.other"       where the class is today
    "module:function(keyword)": "other"                  likewise; also a class or a method

`menuplanning.forwarding` serves them, and tests/test_released_names.py finds any that is missing here.
"""

# fmt: off
MOVED: dict[str, str] = {
}
