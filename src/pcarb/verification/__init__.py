"""Test any model against enumeration."""
