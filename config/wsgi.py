from django.core.wsgi import get_wsgi_application

from config.logs import logging_requests

application = logging_requests(get_wsgi_application())
