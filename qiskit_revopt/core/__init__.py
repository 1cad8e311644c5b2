"""Networks, cost models, errors and the kernel decorator."""
