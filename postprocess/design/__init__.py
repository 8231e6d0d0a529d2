"""The design chain of Takeda, Yoshino and Uematsu (2015), whose equation numbers are used here."""
