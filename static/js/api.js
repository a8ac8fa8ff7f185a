const viewer = document.getElementById("viewer");

SwaggerUIBundle({
  domNode: viewer,
  url: viewer.dataset.schema,
  deepLinking: true,
  defaultModelsExpandDepth: -1,
  // Left on, it would send the schema's address to another host.
  validatorUrl: null,
});
