"""CPU, RAM, peripherals and the core on one bus. Internal."""
