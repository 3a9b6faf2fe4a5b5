from kaczlab.figures import Look as Look
