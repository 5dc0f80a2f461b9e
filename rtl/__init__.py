"""The Amaranth core, its host ports and its Verilog export."""
