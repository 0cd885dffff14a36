SCREENING = "screening"
