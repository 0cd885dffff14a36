"""What devices send is stored first, in a transaction of its own, and applied second.

arrivals   store a survey, and decide what becomes of it
applying   turn one into an inspection
settling   a manager's decision on one that is held
photos     store photos, and attach them whenever their inspection is there
parcels    the file of a device that cannot reach the server
"""
