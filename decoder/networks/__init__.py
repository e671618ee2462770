"""Neural networks on ONNX Runtime: fetching them, converting them and running them."""
