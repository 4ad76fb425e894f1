"""The workbench in the browser. It calls the public functions and shows what they return."""
