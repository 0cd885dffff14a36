from rest_framework.pagination import PageNumberPagination

from core.paging import IdsFirst


class Paging(PageNumberPagination):
    django_paginator_class = IdsFirst
    page_size = 100
    page_size_query_param = "page_size"
    max_page_size = 1000
