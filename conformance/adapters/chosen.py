from conformance.adapters.manifest import selected_bindings as chosen_bindings

__all__ = ["chosen_bindings"]
