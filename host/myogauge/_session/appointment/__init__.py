"""Recording for a person of the library: prescribed sets, guided protocols and stored sets."""

from .appointment import Appointment
from .plan import Plan
from .prescription import Prescription

__all__ = ["Appointment", "Plan", "Prescription"]
