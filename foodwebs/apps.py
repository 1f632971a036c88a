from django.apps import AppConfig


class FoodwebsConfig(AppConfig):
    name = "foodwebs"
    verbose_name = "Food webs"

    def ready(self) -> None:
        from assessments import imports, registry
        from foodwebs.importing import CommunityImporter, ExposureImporter, WebImporter
        from foodwebs.method import ComparisonMethod, ScenarioMethod, WebMethod, WebOptionsMethod

        registry.register(WebMethod())
        registry.register(WebOptionsMethod())
        registry.register(ComparisonMethod())
        registry.register(ScenarioMethod())
        for importer in (WebImporter(), ExposureImporter(), CommunityImporter()):
            imports.register(importer)
