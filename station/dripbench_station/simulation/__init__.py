"""The simulated rig: the real firmware, over simulated devices that a hydraulic model drives."""
